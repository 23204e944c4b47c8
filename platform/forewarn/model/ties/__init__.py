"""The gamma posterior on each tie's weight, and how it is stepped through slices."""
