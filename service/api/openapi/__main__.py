from service.api.openapi import openapi_yaml

print(openapi_yaml(), end="")
