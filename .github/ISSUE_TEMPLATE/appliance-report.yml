name: Report from an appliance
description: Share what spsauth compat prints for a real SPS, whether or not anything went wrong.
title: "Report from SPS "
body:
  - type: markdown
    attributes:
      value: |
        spsauth was written from the vendor's documentation, so one report from a real appliance answers much that is
        only assumed. This command changes nothing: it sends only GET requests.

        ```sh
        spsauth compat --url sps.example.com --user admin > compat.txt
        ```

        The report has field names and types, and is meant to hold no addresses, account names, keys or other values.
        Leave out the warnings on standard error, which may name your appliance.
  - type: textarea
    id: report
    attributes:
      label: The report
      description: Paste all of compat.txt.
      render: text
    validations:
      required: true
  - type: textarea
    id: experience
    attributes:
      label: What you tried
      description: Which commands or changes worked, and which did not? Include no passwords or keys.
  - type: checkboxes
    id: read
    attributes:
      label: Before you post
      options:
        - label: I have read the report, and it holds nothing that must stay private.
          required: true
