// A program on GMP's C++ classes that has never heard of this library.
#include <gmpxx.h>
#include <iostream>

int main() {
    const mpz_class a = factorial(mpz_class(40000)), b = fibonacci(mpz_class(300000));
    std::cout << a * b << '\n' << a * a / b << '\n';
}
