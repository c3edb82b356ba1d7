"""JSON Schemas of the files that Gearwise reads and writes."""
