SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#api",
  docExpansion: "none",
  defaultModelsExpandDepth: 0,
  validatorUrl: null,
});
