"""What programs written against commit d3cbe9f may rely on."""

import inspect

import kronflow


def parameters(function):
    return [(p.name, p.kind.name, None if p.default is p.empty else p.default)
            for p in inspect.signature(function).parameters.values()]


def test_the_functions_keep_their_signatures():
    assert parameters(kronflow.solve) == [
        ("problem", "POSITIONAL_OR_KEYWORD", None), ("algorithm", "POSITIONAL_OR_KEYWORD", "auto"),
        ("trace", "KEYWORD_ONLY", False), ("states", "KEYWORD_ONLY", False), ("options", "VAR_KEYWORD", None)]
    assert parameters(kronflow.compare) == [
        ("problem", "POSITIONAL_OR_KEYWORD", None), ("algorithms", "POSITIONAL_OR_KEYWORD", None),
        ("trace", "KEYWORD_ONLY", True), ("options", "VAR_KEYWORD", None)]


def test_the_types_and_the_fields_of_a_result_remain():
    assert issubclass(kronflow.InputError, kronflow.KronflowError)
    assert issubclass(kronflow.Result, dict) and issubclass(kronflow.Comparison, list)
    result = kronflow.solve({"problem": "allocation", "graph": {"kind": "path"},
                             "agents": [{"count": 2, "cost": "x^2", "demand": 1}]})
    assert result.keys() >= {
        "format", "status", "message", "algorithm", "objective", "x", "price", "residuals", "steps", "parameters",
        "messages", "bits", "gradientEvaluations", "localSolves", "seconds", "kernel", "threads", "ranks", "warnings"}
