"""Tabu search for the least makespan."""
