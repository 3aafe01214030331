"""The Stack screen: the fleet's supply in one hour."""
