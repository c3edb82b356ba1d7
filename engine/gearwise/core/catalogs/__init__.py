"""Tables of parts, with their manifests."""
