"""The parser inside other toolkits. Each finds its adapter through an entry point, so nothing imports this."""

__all__: list[str] = []
