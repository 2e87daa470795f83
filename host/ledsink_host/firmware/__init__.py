"""Stock firmware on an emulated RP2040, with its pins on the simulated chips."""
