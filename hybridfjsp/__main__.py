from hybridfjsp.cli import main

main()
