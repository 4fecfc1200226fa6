"""Structural analysis: what can be told from how the links are joined.

plan        the groups, in an order in which they can be solved
forms       recognising the groups that have a closed or a reduced form
assur       splitting the other links into the smallest groups that the drives determine
mobility    degrees of freedom and redundant joints, from the Jacobian's rank
"""
