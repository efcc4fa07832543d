"""A revenue decoupling mechanism as staff set it up: dated terms, rate years and adjustments."""
