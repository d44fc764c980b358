# Made-up patients. The expected outcomes are model-labelled and have had no clinical review.

- name: With every requirement met, the status is success
  now: '2025-06-15T12:00:00Z'
  parameters:
    patient: { resourceType: Patient, id: made-up, gender: male, birthDate: '1965-01-10' }
    order: &simvastatin-order
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: &simvastatin
        coding: [{ system: http://www.nlm.nih.gov/research/umls/rxnorm, code: '312961' }]
  data:
    - resourceType: Bundle
      type: searchset
      total: 0
      link: [{ relation: self, url: MedicationRequest?patient=made-up }]
    - resourceType: Bundle
      type: searchset
      total: 0
      link: [{ relation: self, url: MedicationStatement?patient=made-up }]
    - resourceType: Bundle
      type: searchset
      total: 0
      link: [{ relation: self, url: AllergyIntolerance?patient=made-up }]
    - resourceType: Bundle
      type: searchset
      total: 0
      link: [{ relation: self, url: Condition?patient=made-up }]
    - resourceType: Bundle
      type: searchset
      total: 0
      link: [{ relation: self, url: Observation?patient=made-up }]
  expect: { status: success, outcome: within, score: 7 }

- name: A drug with no rule
  now: '2025-06-15T12:00:00Z'
  parameters:
    order:
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { text: Levothyroxine 50 mcg tablet }
  expect: { status: data-requested, outcome: noguidelines }

- name: An imaging order
  now: '2025-06-15T12:00:00Z'
  parameters:
    order:
      resourceType: ServiceRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      code: { coding: [{ system: http://www.ama-assn.org/go/cpt, code: '70450' }] }
      reasonCode: [{ coding: [{ system: http://snomed.info/sct, code: '25064002' }] }]
  expect: { status: data-requested, outcome: noguidelines }

- name: An order not to give
  now: '2025-06-15T12:00:00Z'
  parameters:
    order:
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: &clarithromycin-500-mg-tablet { text: Clarithromycin 500 mg tablet }
      doNotPerform: true
  data:
    - &on-simvastatin
      resourceType: MedicationRequest
      id: other
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *simvastatin
  expect: { status: data-requested, outcome: noguidelines }

- name: An ordered drug that was not sent
  now: '2025-06-15T12:00:00Z'
  parameters:
    order:
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationReference: { reference: Medication/absent }
  expect:
    status: data-requested
    outcome: incomplete
    actions: [medication-unidentified]
    requested: [Medication]

- name: Clarithromycin on simvastatin
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: &clarithromycin-500-mg-tablet-order
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *clarithromycin-500-mg-tablet
  data: [*on-simvastatin]
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-statin-cyp3a4]
    says: simvastatin 20 MG Oral Tablet is on the medication list

- name: Simvastatin on clarithromycin
  now: '2025-06-15T12:00:00Z'
  parameters: { order: *simvastatin-order }
  data:
    - resourceType: MedicationStatement
      status: active
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *clarithromycin-500-mg-tablet
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-statin-cyp3a4]

- name: Two unsigned orders
  now: '2025-06-15T12:00:00Z'
  parameters: { order: *simvastatin-order }
  data:
    - resourceType: MedicationRequest
      id: other
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *clarithromycin-500-mg-tablet
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-statin-cyp3a4]
    says: is also being ordered

- name: A contained Medication
  now: '2025-06-15T12:00:00Z'
  parameters:
    order:
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationReference: { reference: '#drug' }
      contained: [{ resourceType: Medication, id: drug, code: *simvastatin }]
  data:
    - resourceType: MedicationRequest
      id: other
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *clarithromycin-500-mg-tablet
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-statin-cyp3a4]

- name: A referenced Medication
  now: '2025-06-15T12:00:00Z'
  parameters: { order: *clarithromycin-500-mg-tablet-order }
  data:
    - resourceType: MedicationRequest
      id: other
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationReference: { reference: Medication/drug }
    - { resourceType: Medication, id: drug, code: *simvastatin }
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-statin-cyp3a4]

- name: Drugs not taken, stopped, cancelled, mistaken, ended or yet to be ordered
  now: '2025-06-15T12:00:00Z'
  parameters: { order: *clarithromycin-500-mg-tablet-order }
  data:
    - resourceType: MedicationStatement
      status: not-taken
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *simvastatin
    - resourceType: MedicationStatement
      status: entered-in-error
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *simvastatin
    - resourceType: MedicationStatement
      status: active
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *simvastatin
      effectivePeriod: { end: '2025-06-12' }
    - resourceType: MedicationRequest
      id: a
      status: stopped
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *simvastatin
    - resourceType: MedicationRequest
      id: b
      status: cancelled
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *simvastatin
    - resourceType: MedicationRequest
      id: c
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *simvastatin
      dosageInstruction: [{ timing: { repeat: { boundsPeriod: { end: '2025-06-12' } } } }]
    - resourceType: MedicationRequest
      id: d
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *simvastatin
      authoredOn: '2025-06-24'
    - resourceType: MedicationRequest
      id: e
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *simvastatin
      doNotPerform: true
  expect: { status: data-requested, outcome: within, score: 7 }

- name: A cream does not interact
  now: '2025-06-15T12:00:00Z'
  parameters: { order: *simvastatin-order }
  data:
    - resourceType: MedicationRequest
      id: other
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { text: Ketoconazole 2% topical cream }
  expect: { status: data-requested, outcome: within, score: 7 }

- name: Sertraline on phenelzine
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: &sertraline-order
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept:
        coding: [{ system: http://www.nlm.nih.gov/research/umls/rxnorm, code: '312940' }]
  data:
    - &on-phenelzine-15-mg-tablet
      resourceType: MedicationRequest
      id: other
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: &phenelzine-15-mg-tablet { text: Phenelzine 15 mg tablet }
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-maoi-antidepressant]

- name: Phenelzine stopped ten days ago
  now: '2025-06-15T12:00:00Z'
  parameters: { order: *sertraline-order }
  data:
    - resourceType: MedicationStatement
      status: stopped
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *phenelzine-15-mg-tablet
      effectivePeriod: { end: '2025-06-05' }
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-maoi-antidepressant]
    says: stopped only recently

- name: Phenelzine stopped a month ago
  now: '2025-06-15T12:00:00Z'
  parameters: { order: *sertraline-order }
  data:
    - resourceType: MedicationStatement
      status: stopped
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *phenelzine-15-mg-tablet
      effectivePeriod: { end: '2025-05-16' }
  expect: { status: data-requested, outcome: within, score: 7 }

- name: Meperidine on phenelzine
  now: '2025-06-15T12:00:00Z'
  parameters:
    order:
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { text: Meperidine 50 mg }
  data: [*on-phenelzine-15-mg-tablet]
  expect: { status: data-requested, outcome: outside, score: 1, actions: [interaction-maoi-opioid] }

- name: Febuxostat on azathioprine
  now: '2025-06-15T12:00:00Z'
  parameters:
    order:
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { text: Febuxostat 40 mg }
  data:
    - resourceType: MedicationRequest
      id: other
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { coding: [{ system: http://www.nlm.nih.gov/research/umls/rxnorm, code: '1256' }] }
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-febuxostat-thiopurine]

- name: Ciprofloxacin on tizanidine
  now: '2025-06-15T12:00:00Z'
  parameters:
    order:
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { coding: [{ system: http://www.nlm.nih.gov/research/umls/rxnorm, code: '2551' }] }
  data:
    - resourceType: MedicationRequest
      id: other
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { text: Tizanidine 4 mg }
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-tizanidine-cyp1a2]

- name: Sildenafil on nitroglycerin ointment
  now: '2025-06-15T12:00:00Z'
  parameters:
    order:
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { text: Sildenafil 50 mg }
  data:
    - resourceType: MedicationRequest
      id: other
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { text: Nitroglycerin 2% topical ointment }
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-nitrate-pde5]

- name: Naproxen on warfarin
  now: '2025-06-15T12:00:00Z'
  parameters:
    order:
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { text: Naproxen 500 mg }
  data:
    - resourceType: MedicationRequest
      id: other
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept:
        coding: [{ system: http://www.nlm.nih.gov/research/umls/rxnorm, code: '855332' }]
  expect:
    status: data-requested
    outcome: outside
    score: 3
    actions: [interaction-warfarin-nsaid]

- name: Another drug that cannot be identified
  now: '2025-06-15T12:00:00Z'
  parameters: { order: *clarithromycin-500-mg-tablet-order }
  data:
    - &unidentified
      resourceType: MedicationRequest
      id: other
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationReference: { reference: Medication/absent }
  expect:
    status: data-requested
    outcome: incomplete
    actions: [interaction-statin-cyp3a4-unchecked]
    questions: [interaction-statin-cyp3a4]

- name: A local code identifies nothing
  now: '2025-06-15T12:00:00Z'
  parameters: { order: *clarithromycin-500-mg-tablet-order }
  data:
    - resourceType: MedicationRequest
      id: other
      status: active
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { coding: [{ system: urn:example:local, code: '42' }] }
  expect:
    status: data-requested
    outcome: incomplete
    actions: [interaction-statin-cyp3a4-unchecked]
    questions: [interaction-statin-cyp3a4]

- name: It is not a statin
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: *clarithromycin-500-mg-tablet-order
    answers:
      - resourceType: QuestionnaireResponse
        status: completed
        item:
          - { linkId: interaction-statin-cyp3a4, answer: [{ valueBoolean: false }] }
  data: [*unidentified]
  expect: { status: data-requested, outcome: within, score: 7 }

- name: It is a statin
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: *clarithromycin-500-mg-tablet-order
    answers:
      - resourceType: QuestionnaireResponse
        status: completed
        item:
          - { linkId: interaction-statin-cyp3a4, answer: [{ valueBoolean: true }] }
  data: [*unidentified]
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-statin-cyp3a4]

- name: Fluoxetine stopped 34 days ago
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: &phenelzine-order
      resourceType: MedicationRequest
      id: order
      status: draft
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *phenelzine-15-mg-tablet
  data:
    - resourceType: MedicationStatement
      status: stopped
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { coding: [{ system: http://www.nlm.nih.gov/research/umls/rxnorm, code: '310385' }] }
      effectivePeriod: { end: '2025-05-11' }
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-maoi-antidepressant]

- name: Fluoxetine stopped 35 days ago
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: *phenelzine-order
  data:
    - resourceType: MedicationStatement
      status: stopped
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { coding: [{ system: http://www.nlm.nih.gov/research/umls/rxnorm, code: '310385' }] }
      effectivePeriod: { end: '2025-05-10' }
  expect:
    status: data-requested
    outcome: within
    score: 7

- name: Sertraline stopped 34 days ago
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: *phenelzine-order
  data:
    - resourceType: MedicationStatement
      status: stopped
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { text: Sertraline }
      effectivePeriod: { end: '2025-05-11' }
  expect:
    status: data-requested
    outcome: within
    score: 7

- name: An antidepressant known only by its brand
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: *phenelzine-order
  data:
    - resourceType: MedicationStatement
      status: active
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { text: Effexor XR }
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-maoi-antidepressant]

- name: Fluoxetine stopped at an unknown date
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: *phenelzine-order
  data:
    - &undated
      resourceType: MedicationStatement
      status: stopped
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: { text: Prozac }
  expect:
    status: data-requested
    outcome: incomplete
    actions: [interaction-maoi-antidepressant-washout]
    questions: [interaction-maoi-antidepressant-washout]
    says: Prozac in the last 35 days

- name: It was taken recently
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: *phenelzine-order
    answers:
      - resourceType: QuestionnaireResponse
        status: completed
        item: [{ linkId: interaction-maoi-antidepressant-washout, answer: [{ valueBoolean: true }] }]
  data:
    - *undated
  expect:
    status: data-requested
    outcome: outside
    score: 1
    actions: [interaction-maoi-antidepressant]

- name: It was not taken recently
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: *phenelzine-order
    answers:
      - resourceType: QuestionnaireResponse
        status: completed
        item: [{ linkId: interaction-maoi-antidepressant-washout, answer: [{ valueBoolean: false }] }]
  data:
    - *undated
  expect:
    status: data-requested
    outcome: within
    score: 7

- name: Phenelzine on hold
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: *sertraline-order
  data:
    - resourceType: MedicationRequest
      id: other
      status: on-hold
      intent: order
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *phenelzine-15-mg-tablet
  expect:
    status: data-requested
    outcome: incomplete
    actions: [interaction-maoi-antidepressant-washout]
    questions: [interaction-maoi-antidepressant-washout]

- name: A statin on hold has no washout
  now: '2025-06-15T12:00:00Z'
  parameters:
    order: *clarithromycin-500-mg-tablet-order
  data:
    - resourceType: MedicationStatement
      status: on-hold
      subject: { reference: Patient/made-up }
      medicationCodeableConcept: *simvastatin
  expect:
    status: data-requested
    outcome: within
    score: 7

- name: A nitrate with no status may be taken
  now: '2025-06-15T12:00:00Z'
  parameters:
    order:
      resourceType: MedicationRequest
      id: '1'
      status: draft
      intent: order
      medicationCodeableConcept: { text: Sildenafil 50 mg tablet }
  data:
    - resourceType: MedicationRequest
      id: '1'
      intent: order
      medicationCodeableConcept: { text: Nitroglycerin 0.4 mg tablet }
  expect: { status: data-requested, actions: [{ indicator: critical }], message: has no status }
