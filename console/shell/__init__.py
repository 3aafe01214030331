"""The frame around the screens: header, attention strip, notices, menus, first start and import."""
