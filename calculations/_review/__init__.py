"""What a manager decides from: the tie-outs of a statement, and the bridges that explain its rate."""
