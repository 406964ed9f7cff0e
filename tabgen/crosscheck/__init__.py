"""Judge another library against the engine. Private; `tabgen.testing` is its public face."""
