"""Programs as plain trees, for users who generate or transform them."""
