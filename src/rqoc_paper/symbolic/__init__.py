"""The paper's identities, derived with sympy and compared with their printed forms."""
