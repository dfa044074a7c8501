"""From the pressures at a probe to the flow that caused them."""
