policy: contributor_promotion
scope: domain
term_days: 365
requirements:
  rank_min: 1
  account_age_days: 60
  domain_activity_days: 60
  event_cycles: 3
  strikes: {major: 0, minor_max: 2}
approval:
  multisig: {curators: 1}
---
policy: curator_promotion
scope: domain
term_days: 365
requirements:
  rank_min: 2
  account_age_days: 120
  domain_activity_days: 75
  event_cycles: 4
  reputation: {accuracy_low_min: 0.3, good_faith_min: 0.7, anti_abuse_min: 0.8}
  endorsements: {min_count: 4, max_from_one_cluster: 2, min_distinct_clusters: 2, or_circles: 1}
  record: {or_people_helped: 10}
  strikes: {major: 0, minor_max: 2}
approval:
  multisig: {curators: 2, existing_admins: 1}
---
policy: domain_admin_promotion
scope: domain
term_days: 180
requirements:
  rank_min: 3
  account_age_days: 180
  domain_activity_days: 90
  event_cycles: 5
  reputation: {accuracy_low_min: 0.4, calibration_min: 0.65, anti_abuse_min: 0.85}
  endorsements: {min_count: 7, max_from_one_cluster: 2, min_distinct_clusters: 4, or_circles: 1}
  record: {or_people_helped: 25}
  strikes: {major: 0, minor_max: 2}
approval:
  multisig: {curators: 3, existing_admins: 1, auditors: 1}
---
policy: auditor_promotion
scope: domain
term_days: 180
requirements:
  rank_min: 2
  account_age_days: 120
  domain_activity_days: 90
  event_cycles: 4
  reputation: {accuracy_low_min: 0.35, calibration_min: 0.7, good_faith_min: 0.8}
  endorsements: {min_count: 4, max_from_one_cluster: 2, min_distinct_clusters: 2, or_circles: 1}
  record: {cross_cluster_acts: 10, or_people_helped: 20}
  strikes: {major: 0, minor_max: 1}
approval:
  multisig: {curators: 2, auditors: 1}
---
policy: high_auditor_promotion
scope: domain
term_days: 180
requirements:
  rank_min: 2
  account_age_days: 365
  domain_activity_days: 180
  event_cycles: 8
  reputation: {accuracy_low_min: 0.35, calibration_min: 0.7, good_faith_min: 0.8}
  endorsements: {min_count: 6, max_from_one_cluster: 2, min_distinct_clusters: 3, or_circles: 1}
  record: {service_days: 150, overturned_max: 1, trusted_domains: 2, or_people_helped: 20}
  strikes: {major: 0, minor_max: 0}
approval:
  multisig: {curators: 3, existing_admins: 1, auditors: 1}
---
policy: heretic_hunter_promotion
scope: domain
term_days: 180
requirements:
  rank_min: 2
  account_age_days: 120
  domain_activity_days: 90
  event_cycles: 4
  reputation: {anti_abuse_min: 0.9, good_faith_min: 0.7}
  endorsements: {min_count: 4, max_from_one_cluster: 2, min_distinct_clusters: 2, or_circles: 1}
  record: {confirmed_findings: 3, overturned_max: 2}
  strikes: {major: 0, minor_max: 1}
approval:
  multisig: {curators: 2, existing_admins: 1, auditors: 1}
---
policy: witchfinder_promotion
scope: domain
term_days: 90
requirements:
  rank_min: 2
  account_age_days: 365
  domain_activity_days: 180
  event_cycles: 8
  reputation: {anti_abuse_min: 0.9, good_faith_min: 0.7}
  endorsements: {min_count: 6, max_from_one_cluster: 2, min_distinct_clusters: 3, or_circles: 1}
  record: {service_days: 150, postmortems: 5, overturned_max: 1}
  strikes: {major: 0, minor_max: 0}
approval:
  multisig: {curators: 3, existing_admins: 1, auditors: 1}
---
policy: lexicant_promotion
scope: domain
term_days: 180
requirements:
  rank_min: 2
  account_age_days: 60
  domain_activity_days: 60
  event_cycles: 3
  reputation: {curation_min: 0.7}
  record: {rewrites: 5}
  strikes: {major: 0, minor_max: 2}
approval:
  multisig: {curators: 2}
---
policy: chronicler_promotion
scope: domain
term_days: 180
requirements:
  rank_min: 2
  account_age_days: 60
  domain_activity_days: 60
  event_cycles: 3
  reputation: {curation_min: 0.7}
  record: {page_edits: 5}
  strikes: {major: 0, minor_max: 2}
approval:
  multisig: {curators: 2}
---
policy: cartographer_promotion
scope: domain
term_days: 180
requirements:
  rank_min: 2
  account_age_days: 60
  domain_activity_days: 60
  event_cycles: 3
  record: {annotations: 5, bridges_found: 1}
  strikes: {major: 0, minor_max: 2}
approval:
  multisig: {curators: 2}
---
policy: balancer_promotion
scope: domain
term_days: 180
requirements:
  rank_min: 2
  account_age_days: 120
  domain_activity_days: 90
  event_cycles: 4
  reputation: {good_faith_min: 0.85}
  endorsements: {min_count: 4, max_from_one_cluster: 2, min_distinct_clusters: 2, cluster_share_min: 1, or_circles: 1}
  strikes: {major: 0, minor_max: 1}
approval:
  multisig: {curators: 2, existing_admins: 1}
---
policy: moderator_promotion
scope: domain
term_days: 180
requirements:
  rank_min: 1
  account_age_days: 60
  endorsements: {min_count: 4, max_from_one_cluster: 2, min_distinct_clusters: 2, or_circles: 1}
  strikes: {major: 0, minor_max: 1}
approval:
  multisig: {curators: 2, auditors: 1}
