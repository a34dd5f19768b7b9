"""Charts of times: the loads, one station's cycle, and what each headcount gives."""
