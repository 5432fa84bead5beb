"""Order sheets. Other tables share their fields, columns, cells and remarks."""
