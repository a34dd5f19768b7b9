"""`python -m service.translations [LANGUAGE...]`: updates every catalogue, starts those named, and lists what to do."""

import sys

from service.translations import LANGUAGES
from service.translations.update import faults, source_texts, update

texts = source_texts()
for language in sorted({*LANGUAGES, *sys.argv[1:]}):
    update(language, texts)
    for fault in faults(language, texts):
        print(f"{language}: {fault}")
