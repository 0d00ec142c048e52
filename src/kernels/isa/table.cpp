// The table of one instruction set.
