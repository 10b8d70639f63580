"""Reads and writes shops, results and schedules."""

from hybridfjsp.io.reading import read, read_result, read_schedules, schedule_from_frame
from hybridfjsp.io.writing import check_output, write

__all__ = ["check_output", "read", "read_result", "read_schedules", "schedule_from_frame", "write"]
