"""Numbers: inputs, the engines that compute rates, and stored runs."""
