"""What a scored hour consists of. The forecast makes these, and the store keeps them."""
