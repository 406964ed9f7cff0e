"""Prove a table in Arb ball arithmetic. Private; shares no formula or rounding with engine/."""
