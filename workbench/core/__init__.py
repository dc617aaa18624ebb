"""What every other layer shares: results, the proof ledger, deadlines and the protocol."""

import time

#: A source file that is newer than this may differ from the code in memory.
LOADED_AT = time.time()
