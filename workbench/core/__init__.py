"""What every other layer shares: results, the proof ledger, deadlines and the protocol."""
