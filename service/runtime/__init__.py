"""What every process of the service needs."""
