"""Regions as one system: a set of regions that moves between them join.

`members` finds the systems, `move_rates` their rates of moving, and `multiregional` their results. From the
base year, `joint_projection` projects a system under the scenarios of `stages.projection`.
"""
