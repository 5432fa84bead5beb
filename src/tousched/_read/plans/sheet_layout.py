"""What the writer and the reader of a plan sheet agree on."""

# Spreadsheets round times when they save. This column keeps a row's minutes as text, which they
# leave alone, so that a time that nobody edited comes back to the last digit.
EXACT_COLUMN = "exact_minutes"
EDITABLE_TIMES = ("start", "end", "departure")
TEXT_MARK = "'"
