"""Solves the problem that Cvxopt.cs wrote, and prints the answer with the time and memory of the solve alone."""
import json
import sys
import time

try:
    from cvxopt import matrix, solvers, spmatrix
except ImportError:
    print("missing")
    sys.exit(1)


def sparse(data, rows, columns):
    """The given rows of a matrix in compressed columns."""
    place = {row: k for k, row in enumerate(rows)}
    starts, indices = data["Starts"], data["Indices"]
    kept = [(at, j) for j in range(columns) for at in range(starts[j], starts[j + 1]) if indices[at] in place]
    values = [float(data["Entries"][at]) for at, _ in kept]
    return spmatrix(values, [place[indices[at]] for at, _ in kept], [j for _, j in kept], (len(rows), columns))


def resident(label):
    with open("/proc/self/status") as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith(label))


def main():
    with open(sys.argv[1]) as file:
        problem = json.load(file)
    n, m = len(problem["Q"]), len(problem["B"])
    equalities = [i for i in range(m) if problem["IsEquality"][i]]
    others = [i for i in range(m) if not problem["IsEquality"][i]]
    data = [sparse(problem["P"], range(n), n), matrix(problem["Q"], tc="d")]
    for rows in others, equalities:
        data += [sparse(problem["A"], rows, n), matrix([problem["B"][i] for i in rows], (len(rows), 1), "d")]
    options = dict.fromkeys(["abstol", "reltol", "feastol"], problem["Tolerance"]) | {"show_progress": False}
    clock = time.process_time if problem["CpuClock"] else time.perf_counter

    with open("/proc/self/clear_refs", "w") as peak:
        peak.write("5")
    before, times = resident("VmRSS"), []
    while sum(times) < 0.1:
        start = clock()
        answer = solvers.qp(*data, options=options)
        times.append(clock() - start)
    peak = resident("VmHWM") - before

    s, z = [0.0] * m, [0.0] * m
    for k, i in enumerate(others):
        s[i], z[i] = answer["s"][k], answer["z"][k]
    for k, i in enumerate(equalities):
        z[i] = answer["y"][k]
    result = {"X": list(answer["x"]), "S": s, "Z": z, "Iterations": answer["iterations"], "Seconds": min(times), "PeakBytes": peak}
    print(json.dumps(result, allow_nan=False))


try:
    main()
except (ArithmeticError, ValueError) as fault:
    print("failed:", fault)
