"""Results as documents, and the renderers that draw them."""
