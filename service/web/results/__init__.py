"""The pages that show plans: a job, its work sheets, and a comparison."""
