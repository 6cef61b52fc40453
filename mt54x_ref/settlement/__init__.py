"""An instruction and a confirmation, whatever their syntax."""
