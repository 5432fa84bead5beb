"""Workbooks. calamine reads the values, and a scan of the XML adds what it leaves out."""
