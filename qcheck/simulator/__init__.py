"""The method that simulates single inputs. It refutes, and proves only where one input is allowed."""
