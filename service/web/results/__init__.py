"""The pages that show plans: a job, its work sheets and a comparison; and the jobs that follow from them."""
