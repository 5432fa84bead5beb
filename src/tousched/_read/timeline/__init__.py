"""The times in a table of values over time, such as prices or speed readings."""
