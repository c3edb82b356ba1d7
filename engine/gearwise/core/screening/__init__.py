"""Many jobs against many parts, as arrays, in chunks that fit the processor's cache."""
