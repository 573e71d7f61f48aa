"""The rules' work, done in other processes: `run(task)` writes a job's files and returns facts to log."""
