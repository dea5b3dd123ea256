"""What a run, a sweep and a rating return: the records, their JSON and their tables."""
