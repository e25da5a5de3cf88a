import distopt
from distopt.testing import check_problem


def test_the_methods_repeat_resume_and_agree_with_the_checker():
    check_problem(distopt.generate("depots"), iterations=12, cluster="inline")
