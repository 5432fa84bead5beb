"""Workbooks. calamine reads the values, and a scan of each format adds what it leaves out."""
