"""The commands that run the service, fill the store and check on both."""
