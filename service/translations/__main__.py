"""`python -m service.translations [LANGUAGE...]`: updates every catalogue, starts those named, and lists what to do."""

import sys

from service.translations import ENGLISH, LANGUAGES
from service.translations.update import faults, source_texts, update

texts = source_texts()
for language in sorted({*LANGUAGES, *sys.argv[1:]} - {ENGLISH}):
    for fault in faults(update(language, texts), texts):
        print(f"{language}: {fault}")
