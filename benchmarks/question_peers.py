"""A script: answers a question with other tools, whose whole process the benchmark times.

python question_peers.py marginals|cover|sample|estimate CNF VARIABLES SAMPLES
"""

import os
import sys


def compiled(path, variables):
    import ddnnife
    import py_d4

    with open(f"{path}.nnf", "w") as file:
        file.write(py_d4.Solver(path).compile().getNNFString())
    return ddnnife.Ddnnf.from_file(f"{path}.nnf", variables)


def marginals(path, variables, _):
    return compiled(path, variables).as_mut().count_multiple([], list(range(1, variables + 1)))


def cover(path, variables, _):
    found = compiled(path, variables).sample_t_wise(2)[0]
    rows = found.complete_configs + found.partial_configs
    return [" ".join(map(str, each)) for each in rows]


def sample(path, variables, number):
    import pyunigen

    sampler = pyunigen.Sampler()
    with open(path) as file:
        for line in list(file)[1:]:
            sampler.add_clause([*map(int, line.split()[:-1])])
    return sampler.sample(num=number, sampling_set=range(1, variables + 1))[2]


def estimate(path, variables, _):
    import pyapproxmc

    counter, shown = pyapproxmc.Counter(epsilon=0.8, delta=0.2), list(range(1, variables + 1))
    counter.add_clause([variables, -variables])
    with open(path) as file:
        for line in file:
            if line.startswith("c p show"):
                shown = [*map(int, line.split()[3:-1])]
            elif line[0] not in "cp":
                counter.add_clause([*map(int, line.split()[:-1])])
    return counter.count(shown)


def main(question, path, variables, number):
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    answer = os.dup(1)
    os.dup2(2, 1)  # The peers log to stdout.
    questions = {"marginals": marginals, "cover": cover, "sample": sample, "estimate": estimate}
    lines = questions[question](path, int(variables), int(number))
    with open(answer, "w") as file:
        print(*lines, sep="\n", file=file)
    os._exit(0)  # Freeing the peer's memory is not part of the answer.


if __name__ == "__main__":
    main(*sys.argv[1:])
