"""The loads that the next station can take."""
