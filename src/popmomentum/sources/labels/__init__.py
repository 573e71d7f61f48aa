"""What words, dates and headings say."""
