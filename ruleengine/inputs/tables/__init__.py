"""The earlier home of `ruleengine.model.read`. Its modules only pass names on."""
