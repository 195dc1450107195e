"""One way to read from every service: an S3 bucket, an HTTP root or a local folder."""
