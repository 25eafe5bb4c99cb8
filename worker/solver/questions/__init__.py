"""What can be asked, and its way into the one problem and back. A new kind of question is one more `Kind` here."""
