"""Order sheets."""
