"""What each kind of job does: `run(task)` writes into `task.folder` and returns facts for its receipt."""
