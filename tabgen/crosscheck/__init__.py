"""Judge other code by true values. `tabgen.testing` has the public names.

`check.run_check` takes the four steps in turn: `sources` gets the results from a file or from code,
`measure` finds each row's error, `verdict` says which rows pass, and `report` describes that.
"""
