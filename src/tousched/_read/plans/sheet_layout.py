"""What the writer and the reader of a plan sheet agree on."""

# Spreadsheets round times when they save. This column keeps a row's minutes as text, which they
# leave alone, so that a time that nobody edited comes back to the last digit.
EXACT_COLUMN = "exact_minutes"
# What the next plan must know of this one's jobs, packed as text.
CARRYOVER_COLUMN = "carryover"
EDITABLE_TIMES = ("start", "end", "departure", "now")
TEXT_MARK = "'"

# The columns that are read back. A workbook's headings differ only in case and spacing.
READ_COLUMNS = (
    *("job", "machine", "truck", *EDITABLE_TIMES, EXACT_COLUMN, CARRYOVER_COLUMN),
    *("activity", "rest_state", "pinned", "customer", "truck_kind", "vehicle", "stop"),
)

# What a row stands for. A job that is in stock, or was done before the plan, only ships.
# A plan with no jobs has a row of nothing, to hold its carry-over.
ACTIVITIES = ("run", "rest", "left out", "in stock", "done", "nothing")
RUN, REST, LEFT_OUT, IN_STOCK, DONE, NOTHING = ACTIVITIES
