// Without `validatorUrl: null`, Swagger UI would send the description to a server of its own.
SwaggerUIBundle({ url: "openapi.yaml", dom_id: "#docs", validatorUrl: null, tryItOutEnabled: true, deepLinking: true });
