"""The formats that are not tables: JSON, .alb and .IN2."""
