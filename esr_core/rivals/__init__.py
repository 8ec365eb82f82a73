"""The eleven methods that the ESR paper compares itself with. docs/rivals.md defines them.

Each is a rule, which acts on every coefficient alone, and a fit, which finds the rule's parameters
on each level. All work in units of σ, so that no square of the user's unit can overflow.
"""
