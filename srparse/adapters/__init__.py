"""The parser inside other toolkits. Nothing here is imported until it is asked for."""
