"""The Pydantic models that drive validation, the command line and openapi.yaml."""
