"""The largest inputs accepted, far above real use, and the model's tolerances."""

MAX_JOBS = 100_000
MAX_MACHINES = 1_000
MAX_CUSTOMERS = 10_000
# A table of distances grows with the square of this.
MAX_ROUTED_CUSTOMERS = 2_000
MAX_TRUCK_KINDS = 100
MAX_SLEEP_STATES = 20
MAX_RESOURCES = 10_000
MAX_SIZE_UNITS = 20
MAX_UNITS = 1e6
MAX_DEMAND_CHARGES = 1_000
MAX_WORKERS = 256
MAX_PERIODS = 1_000_000
MAX_WINDOWS = 10_000
MAX_HORIZON = 10 * 366 * 1440.0
# Sums and products of numbers in this range stay finite.
MAX_NUMBER = 1e12
MIN_POSITIVE = 1e-9
# A job must last longer than the tolerance, or its place in the order would be undefined.
MIN_DURATION = 1e-4

TIME_TOLERANCE = 1e-6
# Driving from a fast period into a slow one magnifies an error in the departure.
ARRIVAL_TOLERANCE = 1e-5
LOAD_TOLERANCE = 1e-6
# Of a resource's units, so that three thirds make one.
UNIT_TOLERANCE = 1e-9
# Relative to the site's limit, or in kW for a limit below 1 kW.
POWER_TOLERANCE = 1e-6

MAX_FILE_BYTES = 100_000_000
# A workbook is a zip archive, so a small file can hold a great deal.
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 20_000_000
